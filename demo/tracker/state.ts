// What both threads know of the data.
export const TEAMS = ['Web', 'Mobile', 'Platform'] as const;
export const ACCOUNTS = ['Developer', 'Tester'] as const;
export const STATUSES = ['Open', 'In progress', 'Closed'] as const;
export const VIEWS = {
  all: 'All issues',
  open: 'Open issues',
  mine: "My team's issues",
  starred: 'Starred issues',
};
export const SORTS = { newest: 'Newest first', oldest: 'Oldest first', title: 'By title' };

export type Account = (typeof ACCOUNTS)[number];
export type Team = (typeof TEAMS)[number];
export type Status = (typeof STATUSES)[number];

/** What a user can edit of an issue. */
export interface IssueForm {
  title: string;
  status: Status;
  isUrgent: boolean;
}

export const isSameForm = (first: IssueForm, second: IssueForm): boolean =>
  first.title === second.title && first.status === second.status && first.isUrgent === second.isUrgent;

export interface Issue extends IssueForm {
  id: number;
  team: Team;
}

export type NewIssue = Omit<Issue, 'id'>;

/** An issue as one account sees it. Stars are private. */
export interface ShownIssue extends Issue {
  isStarred: boolean;
}

/** What an import has not read. */
export interface LeftOut {
  columns: string[];
  /** How many rows with text stand above the header. */
  rowsAbove: number;
}

/** All that the list's address says. */
export interface ListKey {
  view: keyof typeof VIEWS;
  sort: keyof typeof SORTS;
  query: string;
  pages: number;
}

export const initialSession = { isOffline: false };

/** There are no counts yet while they load. */
export const initialCounts = { open: null as number | null, starred: 0 };

export const initialList = { total: null as number | null, rows: [] as ShownIssue[] };

export const initialNeighbour = { id: undefined as number | undefined };

const blankForm: IssueForm = { title: '', status: 'Open', isUrgent: false };

export const initialIssue = {
  isLoaded: false,
  isStarred: false,
  form: blankForm,
  /** The form as the database has it. */
  saved: blankForm,
  problem: null as string | null,
};
export type IssueState = typeof initialIssue;
