import type { ReactNode } from 'react';
import { Link, useRouteError } from 'react-router';
import { Refusal, sentenceOf } from '../failures';

export function Problem({ failure }: { failure: unknown }): ReactNode {
  return (
    <section className="panel stack" role="alert">
      <h2>{sentenceOf(failure)}</h2>
      {failure instanceof Refusal ? (
        <Link to="/issues">Back to the list</Link>
      ) : (
        <a href={location.href}>Reload</a>
      )}
    </section>
  );
}

export function RouteProblem(): ReactNode {
  return <Problem failure={useRouteError()} />;
}
