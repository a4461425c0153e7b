import type { IssueForm } from '../state';

export function problemWith({ title, status, isUrgent }: IssueForm): string | null {
  if (title.trim().length < 5) return 'Give the title at least five characters.';
  return isUrgent && status === 'Closed' ? 'A closed issue cannot be urgent.' : null;
}
