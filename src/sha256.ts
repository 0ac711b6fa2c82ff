import { createHash, hash } from 'node:crypto';
import { breather } from './standard/breather.js';

export function sha256(data: Uint8Array | string): string {
  return hash('sha256', data);
}

const PIECE = 256 * 1024;

/** For a whole message: other requests have their turn meanwhile. */
export async function sha256Gently(bytes: Uint8Array): Promise<string> {
  if (bytes.length <= PIECE) return sha256(bytes);
  const [digest, breathe] = [createHash('sha256'), breather()];
  for (let start = 0; start < bytes.length; start += PIECE) {
    digest.update(bytes.subarray(start, start + PIECE));
    await breathe();
  }
  return digest.digest('hex');
}
