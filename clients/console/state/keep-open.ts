/** For long work that the browser does itself, which closing the tab would cut short. */
export function keepingTabOpen<T>(work: () => Promise<T>): Promise<T> {
  const warn = (event: Event): void => event.preventDefault();
  addEventListener('beforeunload', warn);
  return work().finally(() => removeEventListener('beforeunload', warn));
}
