import type { EntityManager } from '@mikro-orm/postgresql';
import { User } from '../users/user.entity.js';
import { Category } from './categories/category.entity.js';
import { Post } from './post.entity.js';

const HOUR = 3_600_000;
const AUTHORS = ['Pilot', 'Navigator', 'Traveller'];
const POSTS = [
  [
    'Guides',
    'Welcome to Airside',
    'Sign up, write a post, and look up a fare. Everything here goes through one GraphQL API.',
  ],
  [
    'Fares',
    'Reading a fare chart',
    'One line is the lowest fare of each day. A price under the usual range is worth a look.',
  ],
  [
    'Travel',
    'Packing for a week in one bag',
    'Three shirts, one pair of shoes, and a laundry stop. The bag fee stays in your pocket.',
  ],
  [
    'Fares',
    'What a saver fare leaves out',
    'No seat choice, no changes, last to board. Add the first bag before you compare prices.',
  ],
  [
    'Travel',
    'In defence of the red-eye',
    'Leave the west coast at night and land in time for breakfast. Bring an eye mask.',
  ],
  [
    'Guides',
    'Bring your own price history',
    'Import the file that your fare tracker keeps, and the same questions work on real data.',
  ],
] as const;

/** Synthetic authors and posts. The authors have no password, and addresses that cannot receive mail. */
export async function seedBlog(em: EntityManager): Promise<void> {
  const authors: User[] = [];
  for (const lastName of AUTHORS) {
    const email = `demo.${lastName.toLowerCase()}@synthetic.invalid`;
    authors.push(
      (await em.findOne(User, { email })) ?? em.create(User, { email, firstName: 'Demo', lastName }),
    );
  }
  const categories = new Map<string, Category>();
  for (const name of new Set(POSTS.map(([category]) => category))) {
    categories.set(
      name,
      (await em.findOne(Category, { name: { $ilike: name } })) ?? em.create(Category, { name }),
    );
  }
  await em.flush();

  POSTS.forEach(([category, title, text], index) => {
    const createdAt = new Date(Date.now() - (POSTS.length - index) * 30 * HOUR);
    em.create(Post, {
      userId: authors[index % authors.length]!.id,
      categoryId: categories.get(category)!.id,
      title,
      content: `${text}\n\nThis post is synthetic demo data.`,
      createdAt,
      updatedAt: createdAt,
    });
  });
}
