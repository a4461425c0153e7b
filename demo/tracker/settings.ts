import { defineSettings } from 'krelay/settings';
import type { Account, Team } from './state';

export const settings = defineSettings('tracker', {
  defaults: {
    isCompact: false,
    account: 'Developer' as Account | null,
    teamOfDeveloper: 'Web' as Team,
    teamOfTester: 'Web' as Team,
    teamOfGuest: 'Web' as Team,
  },
  firstPaint: ['isCompact'],
});

/** The setting that holds an account's team. */
export const teamKeyOf = (account: Account | null): `teamOf${Account | 'Guest'}` =>
  `teamOf${account ?? 'Guest'}`;
