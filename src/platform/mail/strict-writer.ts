import Mustache, { type RenderOptions } from 'mustache';

/** Mustache prints nothing for a tag that has no value. This writer reports the tag first. */
export class StrictWriter extends Mustache.Writer {
  constructor(private readonly onMissing: (tag: string) => void) {
    super();
  }

  override escapedValue(token: string[], context: Mustache.Context, config?: RenderOptions): string {
    this.check(token, context);
    return super.escapedValue(token, context, config);
  }

  override unescapedValue(token: string[], context: Mustache.Context): string {
    this.check(token, context);
    return super.unescapedValue(token, context);
  }

  private check([, tag = '']: string[], context: Mustache.Context): void {
    if (context.lookup(tag) == null) this.onMissing(tag);
  }
}
