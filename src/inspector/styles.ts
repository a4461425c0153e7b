// A part that scrolls has a shadow at its lower edge. A gradient that scrolls with the rows covers it at their end.
export const STYLES = `
  :host { all: initial; display: block; color-scheme: light dark; }
  :host([data-floating]) { position: fixed; z-index: 2147483647; left: 12px; bottom: 12px; max-width: calc(100vw - 24px); }
  :host([data-floating]) details[open] { width: 620px; max-width: 100%; max-height: 80vh; overflow: auto; }
  * { box-sizing: border-box; }
  details {
    --line: light-dark(#d9dee5, #343c48); --panel: light-dark(#fff, #171c24);
    font: 12px/1.5 system-ui, sans-serif; color: light-dark(#1c2430, #e4e8ee); background: var(--panel);
    border: 1px solid var(--line); border-radius: 10px; overflow: hidden;
  }
  summary { padding: 8px 12px; font-weight: 600; cursor: pointer; }
  .tools { display: flex; gap: 6px; padding: 0 12px 8px; }
  input, button, select { font: inherit; color: inherit; background: none; padding: 4px 10px; border: 1px solid var(--line); border-radius: 6px; }
  input { flex: 1; min-width: 0; }
  button { cursor: pointer; }
  .scroll {
    container-type: inline-size; max-height: 260px; overflow: auto; border-top: 1px solid var(--line);
    background:
      linear-gradient(transparent, var(--panel) 40%) bottom / 100% 40px no-repeat local,
      linear-gradient(transparent, light-dark(#0004, #fff4)) bottom / 100% 14px no-repeat scroll;
  }
  table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
  th, td { padding: 3px 6px 3px 12px; text-align: left; vertical-align: top; white-space: nowrap; }
  th { position: sticky; top: 0; font-weight: 600; background: light-dark(#f3f5f8, #202733); }
  .timeline td:nth-child(2) { width: 100%; min-width: 160px; font-family: ui-monospace, monospace; }
  .timeline td:is(:nth-child(2), :nth-child(4)) { white-space: normal; overflow-wrap: anywhere; min-width: 120px; }
  .features td:first-child { white-space: normal; overflow-wrap: anywhere; }
  .features td:last-child { white-space: pre; }
  .models td { white-space: normal; overflow-wrap: anywhere; }
  .state label { display: flex; gap: 8px; align-items: center; padding: 6px 12px; }
  select { flex: 1; min-width: 0; background: var(--panel); }
  pre { margin: 0; padding: 6px 12px; font: inherit; font-family: ui-monospace, monospace; }
  @container (max-width: 540px) {
    thead { display: none; }
    tr { display: flex; flex-wrap: wrap; column-gap: 12px; padding: 4px 12px; border-bottom: 1px solid var(--line); }
    td { padding: 0; }
    :is(.features, .models) td:first-child { width: 100%; font-weight: 600; }
    td:empty { display: none; }
    :is(.features, .models) td + td::before { content: attr(title) ': '; opacity: 0.7; }
    .timeline td:nth-child(2) { order: -1; }
  }
  .waiting { color: light-dark(#8a5a00, #f0c060); }
  .failed, .dropped { color: light-dark(#b3261e, #ff9a90); }
`;
