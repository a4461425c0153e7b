// Finds and replaces `new Worker(new URL('./app.worker.ts', import.meta.url), { type: 'module' })` in an app's code.
import type { Rollup } from 'vite';

/** A first look, which needs no parser. It also matches comments, strings and classic workers. */
const WORKER_URL =
  /\bnew\s+(?:Shared)?Worker\s*\(\s*new\s+URL\s*\(\s*['"`][^'"`]+['"`]\s*,\s*import\.meta\.url/;

export const mayStartWorker = (code: string): boolean => WORKER_URL.test(code);

export interface WorkerStart {
  readonly kind: 'Worker' | 'SharedWorker';
  /** The absolute path of the worker's file. */
  readonly file: string;
  /** From the `new` to the end of the first argument. */
  readonly range: readonly [start: number, end: number];
}

/** A node of the syntax tree. Rollup and Rolldown agree on ESTree, but each has types of its own. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Node = Record<string, any>;

export const isAppModule = (id: string): boolean =>
  !id.startsWith('\0') && !/[\\/]node_modules[\\/]/.test(id);

function textOf(node: Node | undefined): unknown {
  if (node?.type !== 'TemplateLiteral') return node?.value;
  return node.expressions.length ? undefined : node.quasis[0].value.cooked;
}

function isImportMetaUrl(node: Node | undefined): boolean {
  return node?.object?.type === 'MetaProperty' && node.property.name === 'url';
}

/** As in Vite, the last word on the type has to be a literal. */
function isModule(options: Node | undefined): boolean {
  const last = (options?.properties as Node[] | undefined)
    ?.filter(({ type, key }) => type === 'SpreadElement' || (key.name ?? key.value) === 'type')
    .at(-1);
  return textOf(last?.value) === 'module';
}

/** The path that a `new` expression gives its module worker, if it is written as the manual shows. */
function workerPathOf({ callee, arguments: [url, options] }: Node): string | undefined {
  if (callee.name !== 'Worker' && callee.name !== 'SharedWorker') return undefined;
  if (url?.type !== 'NewExpression' || url.callee.name !== 'URL') return undefined;
  const path = textOf(url.arguments[0]);
  const isPlain = typeof path === 'string' && !/[?#]/.test(path);
  return isPlain && isImportMetaUrl(url.arguments[1]) && isModule(options) ? path : undefined;
}

function newExpressionsIn(tree: Node): Node[] {
  const nodes = [tree];
  // The list grows during the loop.
  for (const node of nodes) {
    for (const child of Object.values(node)) if (child && typeof child === 'object') nodes.push(child);
  }
  return nodes.filter(({ type }) => type === 'NewExpression').sort((a, b) => a.start - b.start);
}

/** The paths of the module workers that a syntax tree starts. */
export function workerPathsIn(tree: object): string[] {
  return newExpressionsIn(tree).flatMap((node) => workerPathOf(node) ?? []);
}

function parse(context: Rollup.PluginContext, code: string): Node | undefined {
  try {
    return context.parse(code);
  } catch {
    context.warn(
      'This file starts a worker, but is not JavaScript yet. Put krelay() after the plugin that compiles it.',
    );
    return undefined;
  }
}

/** As in a URL, a path that has no `./` is relative too. It may also be an alias. */
async function resolveFile(
  context: Rollup.PluginContext,
  path: string,
  importer: string,
): Promise<string | undefined> {
  for (const source of /^[./]/.test(path) ? [path] : [`./${path}`, path]) {
    const resolved = await context.resolve(source, importer);
    if (resolved) return resolved.external ? undefined : resolved.id;
  }
  return undefined;
}

/** The module workers that a module of the app starts from the app's own files, in their order in the code. */
export async function findWorkerStarts(
  context: Rollup.PluginContext,
  code: string,
  id: string,
): Promise<WorkerStart[]> {
  // The scripts of a page come again as modules of their own.
  if (!isAppModule(id) || id.endsWith('.html') || !mayStartWorker(code)) return [];
  const starts: WorkerStart[] = [];
  for (const node of newExpressionsIn(parse(context, code) ?? {})) {
    const path = workerPathOf(node);
    const file = path && (await resolveFile(context, path, id));
    if (file && isAppModule(file))
      starts.push({ kind: node.callee.name, file, range: [node.start, node.arguments[0].end] });
  }
  return starts;
}

/** The function that makes the worker with that index. It is given the worker's class, and the options. */
export const starterName = (index: number): string => `__krelay${index}`;

/**
 * Turns each start into a call of its starter, and appends the code that declares those. Nothing else moves to another
 * line or column, so the source map stays true.
 */
export function replaceStarts(
  code: string,
  starts: WorkerStart[],
  declarations: string[],
): { code: string; map: null } {
  let replaced = code;
  for (const [index, { kind, range }] of [...starts.entries()].reverse()) {
    const call = `${starterName(index)}(${kind}`;
    const blanks = code.slice(...range).replace(/[^\n]/g, ' ');
    const padding = blanks.replace(new RegExp(`^ {0,${call.length}}`), '');
    replaced = replaced.slice(0, range[0]) + call + padding + replaced.slice(range[1]);
  }
  return { code: [replaced, ...declarations].join('\n;'), map: null };
}
