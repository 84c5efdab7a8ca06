export function download(fileName: string, type: string, content: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.download = fileName;
  link.click();
  // Some browsers read the file only after the user has agreed to save it.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
