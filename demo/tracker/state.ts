// What both threads know of the data.
export const TEAMS = ['Web', 'Mobile', 'Platform'] as const;
export const STATUSES = ['Open', 'In progress', 'Closed'] as const;
export const VIEWS = {
  all: 'All issues',
  open: 'Open issues',
  mine: "My team's issues",
  starred: 'Starred issues',
};
export const SORTS = { newest: 'Newest first', oldest: 'Oldest first', title: 'By title' };

export type Team = (typeof TEAMS)[number];
export type Status = (typeof STATUSES)[number];

/** What a user can edit of an issue. */
export interface IssueForm {
  title: string;
  status: Status;
  isUrgent: boolean;
}

export interface Issue extends IssueForm {
  id: number;
  team: Team;
  isStarred: boolean;
}

export interface ListKey {
  view: keyof typeof VIEWS;
  sort: keyof typeof SORTS;
}

export const initialSession = { team: 'Web' as Team, isOffline: false };

export const initialList = { query: '', total: 0, rows: [] as Issue[] };
export type ListState = typeof initialList;

export const initialIssue = {
  isStarred: false,
  form: { title: '', status: 'Open', isUrgent: false } as IssueForm,
  isDirty: false,
  problem: null as string | null,
};
export type IssueState = typeof initialIssue;
