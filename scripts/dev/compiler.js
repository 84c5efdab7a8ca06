import ts from 'typescript';

const FORMAT = {
  getCanonicalFileName: (path) => path,
  getCurrentDirectory: ts.sys.getCurrentDirectory,
  getNewLine: () => ts.sys.newLine,
};

function printDiagnostic(diagnostic) {
  const format = process.stderr.isTTY ? ts.formatDiagnosticsWithColorAndContext : ts.formatDiagnostics;
  process.stderr.write(format([diagnostic], FORMAT));
}

/** Compiles src/ now and after each change, as `tsc --watch` does, and tells `onCompiled` the number of errors. */
export function watchTypeScript(onCompiled) {
  const onStatus = (_message, _newLine, _options, errorCount) => {
    if (errorCount !== undefined) onCompiled(errorCount);
  };
  const host = ts.createWatchCompilerHost('tsconfig.json', {}, ts.sys, undefined, printDiagnostic, onStatus);
  ts.createWatchProgram(host);
}
