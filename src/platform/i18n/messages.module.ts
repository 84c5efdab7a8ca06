import { type DynamicModule, Module } from '@nestjs/common';
import { Catalogue, type Messages } from './catalogue.js';
import type { Layer } from './layered-texts.js';

export class MessagesModule {
  /** Adds an application's messages, for its errors and its mail: by language, or a folder like LOCALES_DIR. */
  static register(messages: Messages | URL): DynamicModule {
    return moduleAdding('application', messages);
  }
}

/** Adds the `locales` folder of one of Airside's own features. */
export function featureMessages(folder: URL): DynamicModule {
  return moduleAdding('airside', folder);
}

function moduleAdding(layer: Layer, messages: Messages | URL): DynamicModule {
  @Module({})
  class AddedMessagesModule {
    constructor(catalogue: Catalogue) {
      catalogue.add(layer, messages);
    }
  }
  return { module: AddedMessagesModule };
}
