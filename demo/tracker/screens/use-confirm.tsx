import { type ReactNode, useEffect, useRef, useState } from 'react';

const showModal = (dialog: HTMLDialogElement | null): void => dialog?.showModal();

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

  // The browser closes the dialog, and so gives the focus back.
  const dialog = question && (
    <dialog
      className="panel"
      aria-label={question}
      ref={showModal}
      onClose={({ currentTarget }) => reply(currentTarget.returnValue === 'yes')}
    >
      <h2>{question}</h2>
      <form method="dialog" className="row">
        <button>Keep it</button>
        <button className="primary" value="yes">
          Yes, delete
        </button>
      </form>
    </dialog>
  );
  return [dialog, confirm];
}
