import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { callerOfKind, type Viewer, viewerOfKind } from '../viewer.js';
import { accessOf } from './access-rules.js';
import { admitsEnrolling } from './caller-marks.js';
import { contextOf } from './http-contexts.js';

const TAKES_ACCOUNT = 'airside:takes-account';

const markHandler: ParameterDecorator = (prototype, method) => {
  Reflect.defineMetadata(TAKES_ACCOUNT, true, Reflect.get(prototype, method!) as object);
};

/** The signed-in account. In a public operation it is null without a session, or with a stale token. */
export const CurrentUser = createParamDecorator(
  (_data: unknown, host) => viewerFor(host)?.account ?? null,
  [markHandler],
);

/** The signed-in account together with its session. */
export const CurrentViewer = createParamDecorator((_data: unknown, host) => viewerFor(host), [markHandler]);

export function takesAccount(host: ExecutionContext): boolean {
  return Reflect.hasMetadata(TAKES_ACCOUNT, host.getHandler());
}

function viewerFor(host: ExecutionContext): Viewer | null {
  const context = contextOf(host);
  const { kind } = accessOf(host.getHandler(), host.getClass());
  return admitsEnrolling(host.getHandler()) ? callerOfKind(context, kind) : viewerOfKind(context, kind);
}
