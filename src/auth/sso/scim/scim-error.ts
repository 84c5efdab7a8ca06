type ScimType =
  'invalidFilter' | 'invalidPath' | 'invalidSyntax' | 'invalidValue' | 'noTarget' | 'uniqueness';

/** A failure as RFC 7644, section 3.12, has it. Its message is for the directory's administrator. */
export class ScimError extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly scimType?: ScimType,
    readonly headers: Record<string, string> = {},
  ) {
    super(detail);
  }

  get body(): object {
    const { status, scimType, message: detail } = this;
    return {
      schemas: ['urn:ietf:params:scim:api:messages:2.0:Error'],
      status: String(status),
      scimType,
      detail,
    };
  }
}

export function badRequest(scimType: ScimType, detail: string): ScimError {
  return new ScimError(400, detail, scimType);
}

export function conflict(detail: string): ScimError {
  return new ScimError(409, detail, 'uniqueness');
}

/** The same for an account of another domain as for none. */
export function noSuchUser(): ScimError {
  return new ScimError(404, 'No user has this id.');
}
