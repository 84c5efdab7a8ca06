import vue from '@vitejs/plugin-vue';
import { defineConfig } from 'vite';
import { generateTypes } from './generate-types.js';

export default defineConfig({
  root: import.meta.dirname,
  plugins: [vue(), { name: 'graphql-types', buildStart: generateTypes }],
  // Nothing is inlined, which the content security policy would refuse.
  build: { outDir: '../dist/platform/http/web-client/public', emptyOutDir: true, assetsInlineLimit: 0 },
  server: { proxy: { '/graphql': `http://127.0.0.1:${process.env.PORT ?? 3000}` } },
});
