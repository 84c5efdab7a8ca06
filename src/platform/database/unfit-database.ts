/** A database that Airside cannot work in. The message gives the cause and the cure, to follow "Cannot use DATABASE_URL: ". */
export class UnfitDatabase extends Error {}
