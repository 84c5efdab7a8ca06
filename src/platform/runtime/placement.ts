/** How much of an application is Airside's. */
export class Placement {
  constructor(
    /** False when the application has a `GraphQLModule` of its own. */
    readonly ownsGraphql: boolean,
    /** The optional features that are on. */
    readonly features: string[],
  ) {}
}
