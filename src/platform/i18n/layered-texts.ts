import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../errors/usage-error.js';

/** Who wrote a text. The operator's folder overrides the application's code, which overrides Airside. */
export type Layer = 'airside' | 'application' | 'operator';

/** Messages or templates by name. Which one counts does not depend on the order in which modules start. */
export class LayeredTexts {
  private readonly layers: Record<Layer, Map<string, string>> = {
    airside: new Map(),
    application: new Map(),
    operator: new Map(),
  };

  add(layer: Layer, name: string, text: string): void {
    const earlier = this.layers[layer].get(name);
    if (earlier !== undefined && earlier !== text) {
      throw new UsageError(`Two modules register ${name}, with different texts.`);
    }
    this.layers[layer].set(name, text);
  }

  get(name: string): string | undefined {
    const { operator, application, airside } = this.layers;
    return operator.get(name) ?? application.get(name) ?? airside.get(name);
  }
}

/** The texts of a folder's files that have this extension, by file name. */
export function textFilesIn(folder: URL, extension: string): Map<string, string> {
  const path = fileURLToPath(folder);
  try {
    const files = readdirSync(path).filter((file) => file.endsWith(extension));
    // TextDecoder drops a byte-order mark.
    return new Map(files.map((file) => [file, new TextDecoder().decode(readFileSync(join(path, file)))]));
  } catch (error) {
    throw new UsageError(`Cannot read the folder ${path} (${(error as NodeJS.ErrnoException).code}).`);
  }
}
