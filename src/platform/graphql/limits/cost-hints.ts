import { Extensions } from '@nestjs/graphql';

export type ListSizeOf = (args: Record<string, unknown>) => number;

/** How many items to reckon with, for a list that has no `limit`, `first` or `last` to say so. */
export function ListSize(size: number | ListSizeOf): MethodDecorator & PropertyDecorator {
  return Extensions({ listSize: typeof size === 'number' ? () => size : size });
}

/** For a value that is much larger, or dearer to work out, than most. */
export function Cost(cost: number): MethodDecorator & PropertyDecorator {
  return Extensions({ cost });
}
