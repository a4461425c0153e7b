import { useFeature } from 'krelay/react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { Confirm } from '../features';

/** Asks one question at a time. A question that is still open when the screen goes is answered with no. */
export function ConfirmDialog(): ReactNode {
  const [question, setQuestion] = useState<string>();
  const answer = useRef<(yes: boolean) => void>(undefined);

  function reply(yes: boolean): void {
    answer.current?.(yes);
    answer.current = undefined;
    setQuestion(undefined);
  }

  useFeature(Confirm, {
    ask(text, onAnswer) {
      reply(false);
      answer.current = onAnswer;
      setQuestion(text);
    },
  });
  useEffect(() => () => reply(false), []);

  if (!question) return null;
  return (
    <dialog
      className="panel"
      aria-label={question}
      ref={(dialog) => dialog?.showModal()}
      onClose={() => reply(false)}
    >
      <h2>{question}</h2>
      <div className="row">
        <button onClick={() => reply(false)}>Keep it</button>
        <button className="primary" onClick={() => reply(true)}>
          Yes, delete
        </button>
      </div>
    </dialog>
  );
}
