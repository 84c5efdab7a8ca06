import { z } from 'zod';

/** The parts that cursors' keys are made of, each within what its column can hold. */
export const integerKey = z.int32();
export const timestampKey = z.iso.datetime().refine((text) => !text.startsWith('0000'));
