import { Module } from '@nestjs/common';
import { NodeRegistry } from './node-registry.js';
import { NodesResolver } from './nodes.resolver.js';

@Module({ providers: [NodeRegistry, NodesResolver], exports: [NodeRegistry] })
export class NodesModule {}
