import bcrypt from 'bcryptjs';

export function hash({ text, cost }: { text: string; cost: number }): string {
  return bcrypt.hashSync(text, cost);
}

export function compare({ text, hashed }: { text: string; hashed: string }): boolean {
  return bcrypt.compareSync(text, hashed);
}
