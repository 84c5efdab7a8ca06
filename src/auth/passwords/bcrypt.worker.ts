import bcrypt from 'bcryptjs';

export function hash({ text, cost }: { text: string; cost: number }): string {
  return bcrypt.hashSync(text, cost);
}

export function compare({
  text,
  hashed,
  minimumCost,
}: {
  text: string;
  hashed: string;
  minimumCost: number;
}): boolean {
  // Each step doubles the work done so far, so a cheap old hash takes as long as a current one.
  for (let cost = bcrypt.getRounds(hashed); cost < minimumCost; cost++) bcrypt.hashSync(text, cost);
  return bcrypt.compareSync(text, hashed);
}
