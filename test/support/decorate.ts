/** Applies decorators by hand, so that specs can define Nest classes without a compile step. */
export function decorate(Class, classDecorators, members = {}) {
  for (const [name, decorators] of Object.entries(members)) {
    const descriptor = Object.getOwnPropertyDescriptor(Class.prototype, name);
    for (const decorator of decorators) decorator(Class.prototype, name, descriptor);
  }
  for (const decorator of classDecorators) decorator(Class);
  return Class;
}

/** A parameter decorator, as a member decorator for `decorate`. */
export const param = (index, decorator) => (target, name) => decorator(target, name, index);

/** The constructor's dependencies, as a class decorator for `decorate`. */
export const injecting = (...types) => Reflect.metadata('design:paramtypes', types);
