/** Wraps sessionStorage, and ignores the errors from a sandbox, a browser setting or a full quota. */
export const tabStorage = {
  getItem(key: string): string | null {
    try {
      return sessionStorage.getItem(key);
    } catch {
      return null;
    }
  },
  setItem(key: string, value: string): void {
    try {
      sessionStorage.setItem(key, value);
    } catch {
      // The state then lasts only until the page unloads.
    }
  },
};
