import type { RouteObject } from 'react-router';
import { Layout } from './screens/Layout';
import * as list from './screens/ListScreen';
import { Problem } from './screens/Problem';

export const routes: RouteObject[] = [
  {
    path: '/issues',
    Component: Layout,
    hydrateFallbackElement: <p className="muted">Making 100,000 issues…</p>,
    children: [
      { index: true, ...list, ErrorBoundary: Problem },
      { path: ':id', lazy: () => import('./screens/IssueScreen'), ErrorBoundary: Problem },
    ],
  },
];
