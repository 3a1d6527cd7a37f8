import { useRef, useState } from 'preact/hooks';
import { getErrorMessage } from './page-commands.js';

interface Submission {
  error: string | undefined;
  onSubmit(event: Event): void;
  onInput(): void;
}

/**
 * Returns form handlers that allow one submission at a time, and the last error, which the next input clears.
 */
export function useSubmit(submit: (getField: (name: string) => string) => Promise<void>): Submission {
  const [error, setError] = useState<string>();
  const isSubmitting = useRef(false);
  async function onSubmit(event: Event): Promise<void> {
    event.preventDefault();
    if (isSubmitting.current) return;
    isSubmitting.current = true;
    const data = new FormData(event.currentTarget as HTMLFormElement);
    try {
      await submit((name) => String(data.get(name)));
    } catch (caught) {
      setError(getErrorMessage(caught));
    } finally {
      isSubmitting.current = false;
    }
  }
  return { error, onSubmit, onInput: () => setError(undefined) };
}
