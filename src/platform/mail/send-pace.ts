import { setTimeout as sleep } from 'node:timers/promises';
import type { Choice } from './mail-leases.js';
import type { FailureKind } from './mail-transport.js';

const SLOTS = 5;
const SLOT_MS = 1000;
const MANY_SENDS = 20;
const TOLERATED_REFUSALS = 10;
const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 5000;

/**
 * Decides when another send may start. A send takes a slot for its first second only, and a slow one
 * goes on without it, so slow mail can neither block the rest nor open connections without measure.
 */
export class SendPace {
  /** By recipient, so that one person's mail goes out in order. Each resolves when its slot is free. */
  private readonly slots = new Map<string, Promise<void>>();
  private readonly sends = new Set<Promise<void>>();
  private readonly outages = new FailureStreak(0);
  private readonly refusals = new FailureStreak(TOLERATED_REFUSALS);

  /** Which mail may start now, if any. */
  choice(): Choice | undefined {
    const isStrained = this.sends.size >= MANY_SENDS || this.outages.isUnderway;
    if (this.outages.isPausing || this.slots.size >= (isStrained ? 1 : SLOTS)) return undefined;
    // Many refusals in a row point to the set-up. New mail still gets its first try.
    const holdsRetries = this.refusals.isUnderway && (this.refusals.isPausing || this.slots.size > 0);
    return {
      includesRetries: !holdsRetries,
      // At one send a second, a fresh mail must not wait for the backlog.
      isNewestFirst: isStrained,
      exceptRecipients: [...this.slots.keys()],
    };
  }

  track(recipient: string, send: Promise<void>): void {
    this.sends.add(send);
    void send.then(() => this.sends.delete(send));
    const slot = Promise.race([send, sleep(SLOT_MS, undefined, { ref: false })]);
    this.slots.set(
      recipient,
      slot.then(() => void this.slots.delete(recipient)),
    );
  }

  note(outcome: FailureKind | 'sent'): void {
    if (outcome === 'outage') this.outages.extend();
    else this.outages.end();
    if (outcome === 'refusal') this.refusals.extend();
    if (outcome === 'sent') this.refusals.end();
  }

  get hasBusySlot(): boolean {
    return this.slots.size > 0;
  }

  slotFreed(): Promise<void> {
    return Promise.race(this.slots.values());
  }

  async allEnded(): Promise<void> {
    await Promise.all(this.sends);
  }
}

/** Failures in a row. Past those that are tolerated, each brings a pause twice as long as the last. */
class FailureStreak {
  private length = 0;
  private lastFailureAt = 0;

  constructor(private readonly tolerated: number) {}

  get isUnderway(): boolean {
    return this.length > this.tolerated;
  }

  get isPausing(): boolean {
    const pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** (this.length - this.tolerated - 1), LONGEST_PAUSE_MS);
    return this.isUnderway && performance.now() < this.lastFailureAt + pauseMs;
  }

  extend(): void {
    this.length++;
    this.lastFailureAt = performance.now();
  }

  end(): void {
    this.length = 0;
  }
}
