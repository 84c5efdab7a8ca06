/** Marks for the two kinds of caller that may do less than their account could: API keys, and those who must enrol. */
import { SetMetadata } from '@nestjs/common';

const SESSION_ONLY = 'airside:session-only';
const WHILE_ENROLLING = 'airside:while-enrolling';

/** No API key can be made for this operation, or call it. For whatever manages credentials. */
export function SessionOnly(): MethodDecorator & ClassDecorator {
  return SetMetadata(SESSION_ONLY, true);
}

export function isSessionOnly(handler: object, owner: object): boolean {
  return Reflect.hasMetadata(SESSION_ONLY, handler) || Reflect.hasMetadata(SESSION_ONLY, owner);
}

/** The operation also sees a caller who must have a second factor and has none yet. */
export function WhileEnrolling(): MethodDecorator {
  return SetMetadata(WHILE_ENROLLING, true);
}

export function admitsEnrolling(handler: object): boolean {
  return Reflect.hasMetadata(WHILE_ENROLLING, handler);
}
