import { useField, useModel, useSetting } from 'krelay/react';
import { type FormEvent, type ReactNode, useEffect } from 'react';
import { useBeforeUnload } from 'react-router';
import { toast } from 'sonner';
import { DISCARDED } from '../failures';
import { issueOf } from '../host';
import { settings } from '../settings';
import { isSameForm, type Status, STATUSES } from '../state';
import { ignoreSecondClick } from './double-click';
import { Problem } from './Problem';
import { tellOfFailedWrite } from './Toasts';
import { useConfirm } from './use-confirm';

export function IssuePane({ id }: { id: number }): ReactNode {
  const issue = issueOf(id);
  const { edit, star, save } = issue.call;
  const { isLoaded, saved, problem } = useModel(issue);
  const failure = useModel(issue.status, ({ status, error }) => status === 'failed' && error);
  const isSignedIn = !!useSetting(settings, 'account')[0];
  const [dialog, confirm] = useConfirm();
  const [isStarred, setStarred] = useField(
    issue,
    (state) => state.isStarred,
    (isStarred) => star(isStarred).catch(tellOfFailedWrite),
  );
  const [title, setTitle] = useField(
    issue,
    ({ form }) => form.title,
    (title) => edit({ title }),
    { coalesce: true },
  );
  const [status, setStatus] = useField(
    issue,
    ({ form }) => form.status,
    (status) => edit({ status }),
  );
  const [isUrgent, setUrgent] = useField(
    issue,
    ({ form }) => form.isUrgent,
    (isUrgent) => edit({ isUrgent }),
  );
  // The fields have what the user has entered, also while the worker is too busy to take it.
  const isDirty = !isSameForm({ title, status, isUrgent }, saved);
  useBeforeUnload((event) => isDirty && event.preventDefault());
  // A change of account ends the worker, which cannot tell of the loss itself.
  useEffect(
    () => settings.subscribe('account', () => isDirty && toast(DISCARDED, { id: 'lost' })),
    [isDirty],
  );

  function submit(event: FormEvent): void {
    event.preventDefault();
    save().catch(tellOfFailedWrite);
  }

  if (failure) return <Problem failure={failure} />;
  return (
    <>
      <form className="panel" aria-label={`Issue ${id}`} onSubmit={submit}>
        <fieldset className="stack" disabled={!isLoaded || !isSignedIn}>
          <div className="row">
            <h2 className="grow">Issue {id}</h2>
            <button
              type="button"
              className="star"
              aria-label="Star"
              aria-pressed={isStarred}
              onClick={() => setStarred(!isStarred)}
            >
              {isStarred ? '★' : '☆'}
            </button>
          </div>
          <label className="field">
            Title
            <input type="text" value={title} onChange={(event) => setTitle(event.target.value)} />
          </label>
          <label className="field">
            Status
            <select value={status} onChange={(event) => setStatus(event.target.value as Status)}>
              {STATUSES.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
          <label className="row">
            <input type="checkbox" checked={isUrgent} onChange={(event) => setUrgent(event.target.checked)} />
            Urgent
          </label>
          <p className="problem" role="status">
            {isSignedIn ? problem : 'Sign in to edit this issue.'}
          </p>
          <div className="row" onClickCapture={ignoreSecondClick}>
            <button className="primary">Save</button>
            <span className="muted grow">{isDirty && 'Not saved yet'}</span>
            <button type="button" onClick={() => issue.call.delete(confirm).catch(tellOfFailedWrite)}>
              Delete
            </button>
          </div>
        </fieldset>
      </form>
      {dialog}
    </>
  );
}
