import type { Type } from '@nestjs/common';
import { Field, ObjectType } from '@nestjs/graphql';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import { SignedIn } from '../access/access-rules.js';
import { CurrentViewer } from '../access/current-user.decorator.js';
import type { Mount } from '../mounting/mount.js';
import type { Viewer } from '../viewer.js';
import { CurrentVisit, type Visit } from '../visit.js';
import { DataExportService } from './data-export.service.js';

@ObjectType({ isAbstract: true })
class ExportPayload {
  @Field({ description: 'A JSON object, with a key for each section.' }) json!: string;
}

export function dataExportResolver(mount: Mount): Type {
  @BuiltInResolver()
  class DataExportResolver {
    constructor(private readonly exports: DataExportService) {}

    @SignedIn()
    @mount.mutation(
      'exportData',
      ExportPayload,
      'Everything that is stored about the caller, but for secrets. Needs a recent proof of identity.',
    )
    async exportData(@CurrentViewer() viewer: Viewer, @CurrentVisit() visit: Visit): Promise<ExportPayload> {
      return { json: await this.exports.forOwner(viewer, visit) };
    }
  }
  return DataExportResolver;
}
