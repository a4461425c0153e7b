import { useField, useModel } from 'krelay/react';
import type { FormEvent, ReactNode } from 'react';
import { issueOf } from '../host';
import { type Status, STATUSES } from '../state';
import { useConfirm } from './use-confirm';

export function IssuePane({ id }: { id: number }): ReactNode {
  const issue = issueOf(id);
  const { edit, star, save } = issue.call;
  const { isDirty, problem } = useModel(issue);
  const [dialog, confirm] = useConfirm();
  const [isStarred, setStarred] = useField(issue, (state) => state.isStarred, star);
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

  function submit(event: FormEvent): void {
    event.preventDefault();
    void save();
  }

  return (
    <form className="panel stack" aria-label={`Issue ${id}`} onSubmit={submit}>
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
        {problem}
      </p>
      <div className="row">
        <button className="primary">Save</button>
        <span className="muted grow">{isDirty && 'Not saved yet'}</span>
        <button type="button" onClick={() => issue.call.delete(confirm)}>
          Delete
        </button>
      </div>
      {dialog}
    </form>
  );
}
