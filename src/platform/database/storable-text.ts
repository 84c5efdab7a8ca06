/** PostgreSQL refuses a NUL, and half a surrogate pair would be stored as another character. */
export function isStorable(text: string): boolean {
  return !/[\0\p{Surrogate}]/u.test(text);
}
