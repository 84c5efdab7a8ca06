/** Stops waiting after a time. The work itself goes on. */
export function withDeadline<Result>(
  work: Promise<Result>,
  milliseconds: number,
  lateError: () => Error,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(lateError()), milliseconds);
    void work.then(resolve, reject).then(() => clearTimeout(timer));
  });
}
