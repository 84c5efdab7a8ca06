import { decodeText, requireShort, type XmlListener } from './xml.js';

/** Collects a cell's value, or the runs of its rich text, without the formula and the phonetic guide beside them. */
export class CellText implements XmlListener {
  private written = '';
  private isInValue = false;
  private isInGuide = false;

  open(name: string): void {
    if (name === 'rPh') this.isInGuide = true;
    this.isInValue = name === 'v' || (name === 't' && !this.isInGuide);
  }

  close(name: string): void {
    if (name === 'rPh') this.isInGuide = false;
    this.isInValue = false;
  }

  text(written: string): void {
    if (!this.isInValue) return;
    this.written += written;
    requireShort(this.written);
  }

  take(): string {
    const text = decodeText(this.written);
    this.written = '';
    return text;
  }
}
