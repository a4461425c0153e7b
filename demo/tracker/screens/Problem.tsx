import type { ReactNode } from 'react';
import { Link, useRouteError } from 'react-router';

export function Problem(): ReactNode {
  const error = useRouteError() as Error;
  return (
    <section className="panel stack" role="alert">
      <h2>{error.message}</h2>
      <Link to="/issues">Back to the list</Link>
    </section>
  );
}
