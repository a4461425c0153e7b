import { startTransition, useOptimistic } from 'react';
import { type NavigateOptions, useLocation, useNavigate } from 'react-router';

type Params = Record<string, string>;

/** The parameters of the address, with all that the user has entered. An empty value removes its parameter. */
export function useEnteredParams(): [Params, (change: Params, options?: NavigateOptions) => void] {
  const navigate = useNavigate();
  // The router renders a new address a moment later, and an input cannot wait for that.
  const [search, setSearch] = useOptimistic(useLocation().search);
  const params = Object.fromEntries(new URLSearchParams(search));

  function enter(change: Params, options?: NavigateOptions): void {
    const entries = Object.entries({ ...params, ...change }).filter(([, value]) => value);
    const next = `?${new URLSearchParams(entries)}`;
    startTransition(async () => {
      setSearch(next);
      await navigate(next, { preventScrollReset: true, ...options });
    });
  }

  return [params, enter];
}
