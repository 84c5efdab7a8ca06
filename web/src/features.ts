// The server writes into the page the features that it has, and the account operations that it lacks.
function namesIn(tag: string): string[] {
  return document.querySelector<HTMLMetaElement>(`meta[name="${tag}"]`)?.content.split(' ') ?? [];
}

const features = namesIn('airside-features');
const skipped = namesIn('airside-skipped');

export const hasPosts = features.includes('posts');
export const hasFlights = features.includes('flights');

/** Whether the server has all of these operations, named as in `only` and `skip`. */
export function offers(...operations: string[]): boolean {
  return operations.every((operation) => !skipped.includes(operation));
}
