import { getHeapStatistics } from 'node:v8';
import { ValidatorError } from './findings.js';

const MEBIBYTE = 1024 * 1024;
/** What the program itself and the young generation take of the heap's limit. */
const RESERVED = 96 * MEBIBYTE;

/**
 * Running out of heap ends the process and cannot be caught, so work that would is not begun. This goes by
 * the limit rather than by what is free, since most of what looks used after a large message is garbage.
 */
export function requireMemory(bytes: number): void {
  if (bytes <= Math.max(16 * MEBIBYTE, getHeapStatistics().heap_size_limit - RESERVED)) return;
  const needed = Math.ceil((bytes + RESERVED) / MEBIBYTE);
  throw new ValidatorError(
    `This message needs more memory than Node may use. Set NODE_OPTIONS=--max-old-space-size=${needed} or more.`,
  );
}
