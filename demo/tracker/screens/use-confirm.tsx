import { type ReactNode, useEffect, useRef, useState } from 'react';

/** A dialog, and a function that asks with it. The answer is no if another question comes, or the component has gone. */
export function useConfirm(): [dialog: ReactNode, confirm: (question: string) => Promise<boolean>] {
  const [question, setQuestion] = useState<string>();
  const answer = useRef<(yes: boolean) => void>(undefined);
  const isMounted = useRef(false);

  useEffect(() => {
    isMounted.current = true;
    return () => {
      isMounted.current = false;
      answer.current?.(false);
    };
  }, []);

  async function confirm(text: string): Promise<boolean> {
    if (!isMounted.current) return false;
    answer.current?.(false);
    setQuestion(text);
    return new Promise((resolve) => (answer.current = resolve));
  }

  function reply(yes: boolean): void {
    answer.current?.(yes);
    setQuestion(undefined);
  }

  const dialog = question && (
    <dialog
      className="panel"
      aria-label={question}
      ref={(element) => element?.showModal()}
      onClose={() => reply(false)}
    >
      <h2>{question}</h2>
      <div className="row">
        <button type="button" onClick={() => reply(false)}>
          Keep it
        </button>
        <button type="button" className="primary" onClick={() => reply(true)}>
          Yes, delete
        </button>
      </div>
    </dialog>
  );
  return [dialog, confirm];
}
