/** Opens a saved OSCI message, whatever its algorithms, and says what is in it. */
import type { Key } from '../transport.js';
import { openContent, type Container } from './content.js';
import { readEnvelope } from './envelope.js';
import { Unreadable } from './unreadable.js';
import type { Verdict } from './signature.js';

export interface Inspection {
  type: string;
  encrypted: boolean;
  oldAlgorithms: boolean;
  signatures: (Verdict & { layer: 'transport' | 'content' })[];
  payloads: Container['payloads'];
  /** Whether any payload has no signature. */
  unsignedContent: boolean;
  /** Why the content stayed shut, in German. */
  shut?: string;
}

export function inspectMessage(bytes: Buffer, keys: Pick<Key, 'privateKey'>[]): Inspection {
  let oldAlgorithms = false;
  const opener = { keys, onOldAlgorithm: () => void (oldAlgorithms = true) };
  const envelope = readEnvelope(bytes, opener);
  let containers: Container[] = [];
  let shut: string | undefined;
  try {
    containers = openContent(envelope, opener);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    shut = error.message;
  }
  return {
    ...{ type: envelope.type, encrypted: envelope.encrypted, oldAlgorithms, shut },
    signatures: [
      ...(envelope.signature ? [{ ...envelope.signature, layer: 'transport' as const }] : []),
      ...containers
        .flatMap(({ signatures }) => signatures)
        .map((verdict) => ({ ...verdict, layer: 'content' as const })),
    ],
    payloads: containers.flatMap(({ payloads }) => payloads),
    unsignedContent: containers.some(({ signatures }) => signatures.length === 0),
  };
}
