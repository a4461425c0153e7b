import type { RouteObject } from 'react-router';
import { Refusal } from './failures';
import { Layout } from './screens/Layout';
import * as list from './screens/ListScreen';
import { Problem, RouteProblem } from './screens/Problem';

export const routes: RouteObject[] = [
  {
    path: '/issues',
    Component: Layout,
    ErrorBoundary: RouteProblem,
    hydrateFallbackElement: <p className="muted">Making 100,000 issues…</p>,
    children: [
      { index: true, ...list, ErrorBoundary: RouteProblem },
      { path: ':id', lazy: () => import('./screens/IssueScreen'), ErrorBoundary: RouteProblem },
      { path: '*', element: <Problem failure={new Refusal('There is no such page.')} /> },
    ],
  },
];
