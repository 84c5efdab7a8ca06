import { type DynamicModule, Module, type ModuleMetadata } from '@nestjs/common';
import { airsideModuleOn, type AirsideModuleOptions } from './airside.module.js';
import type { Runtime } from './platform/runtime/runtime.js';

export interface AirsideOptions extends AirsideModuleOptions {
  /** The application's own modules. */
  imports?: ModuleMetadata['imports'];
}

/** The application that the `airside` command runs. */
@Module({
  imports: [],
})
export class AppModule {
  static forRoot(runtime: Runtime, { imports = [], ...options }: AirsideOptions): DynamicModule {
    return { module: AppModule, imports: [airsideModuleOn(runtime, options), ...imports] };
  }
}
