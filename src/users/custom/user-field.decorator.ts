import type { ReturnTypeFunc } from '@nestjs/graphql';

export interface UserFieldOptions<Value = never> {
  /** Anyone may read it. Otherwise it is null to all but the user and admins. */
  public?: boolean;
  /** `userRegister`, `registerUser` and `userCreate` take it. */
  register?: boolean | 'required';
  /** Who may set it with `userUpdate`. Admins can do what the owner can, and can give it to `userCreate`. */
  update?: 'owner' | 'admin';
  /** Of text, in characters. By default the column's length, or else 255. */
  maxLength?: number;
  /** Returns what is wrong with a new value, if anything is. It is not called with null. */
  validate?: (value: Value) => string | undefined;
  /** The GraphQL type, where the column's type does not give it: an enum, a list or a scalar of your own. */
  type?: ReturnTypeFunc;
  description?: string;
  deprecationReason?: string;
}

const FIELDS = 'airside:user-fields';

/** Puts a column of a subclass of `User` into the API. Without options it is private, and no client can set it. */
export function UserField<Value>(options: UserFieldOptions<Value> = {}): PropertyDecorator {
  return ({ constructor: entity }, property) => {
    Reflect.defineMetadata(FIELDS, new Map([...userFieldsOf(entity), [property, options]]), entity);
  };
}

/** By property, with those of the entity's base classes. */
export function userFieldsOf(entity: object): Map<string, UserFieldOptions> {
  return (Reflect.getMetadata(FIELDS, entity) ?? new Map()) as Map<string, UserFieldOptions>;
}
