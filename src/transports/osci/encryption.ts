/** XML Encryption as OSCI uses it. We write AES-256-GCM and RSA-OAEP, and read the older algorithms on request. */
import {
  constants,
  createCipheriv,
  createDecipheriv,
  privateDecrypt,
  publicEncrypt,
  randomBytes,
  type CipherGCMTypes,
  type KeyObject,
  type X509Certificate,
} from 'node:crypto';
import { cleanText, quote } from '../../standard/text.js';
import type { Key } from '../transport.js';
import { certificateFor, type Listed } from './certificates.js';
import { attachmentAt, type Multipart } from './mime.js';
import { Unreadable } from './unreadable.js';
import {
  attribute,
  bytesIn,
  children,
  find,
  LATER_NAMESPACES,
  NAMESPACES,
  need,
  tag,
  type Element,
} from './xml.js';

const { xenc, ds } = NAMESPACES;
const { xenc11, osci128 } = LATER_NAMESPACES;

const [IV_BYTES, TAG_BYTES, BLOCK_BYTES] = [12, 16, 16];

export function unknownAlgorithm(uri: string): Unreadable {
  return new Unreadable(
    'algorithm',
    `Die Nachricht verwendet ein Verfahren, das xkat nicht unterstützt: ${quote(cleanText(uri.split('/').at(-1) ?? ''))}.`,
  );
}

export function hashNamed(method: Element | undefined): 'sha256' | 'sha512' {
  const uri = attribute(method, 'Algorithm');
  const hash = (['sha256', 'sha512'] as const).find((name) => uri === xenc + name);
  if (!hash) throw unknownAlgorithm(uri || 'sha1');
  return hash;
}

export const DIGEST_METHOD = tag('ds:DigestMethod', { Algorithm: `${xenc}sha256` });

export function encrypt(plain: Buffer): { key: Buffer; encrypted: Buffer } {
  const [key, iv] = [randomBytes(32), randomBytes(IV_BYTES)];
  const cipher = createCipheriv('aes-256-gcm', key, iv);
  return { key, encrypted: Buffer.concat([iv, cipher.update(plain), cipher.final(), cipher.getAuthTag()]) };
}

const cipherValue = (bytes: Buffer): string => tag('xenc:CipherValue', {}, bytes.toString('base64'));

/** `keyInfo` says where the reader's certificate is. */
export function encryptedKey(key: Buffer, reader: X509Certificate, keyInfo: string): string {
  return tag(
    'xenc:EncryptedKey',
    {},
    tag(
      'xenc:EncryptionMethod',
      { Algorithm: `${xenc11}rsa-oaep` },
      tag('xenc11:MGF', { 'xmlns:xenc11': xenc11, Algorithm: `${xenc11}mgf1sha256` }),
      DIGEST_METHOD,
    ),
    tag('ds:KeyInfo', {}, keyInfo),
    tag(
      'xenc:CipherData',
      {},
      cipherValue(publicEncrypt({ key: reader.publicKey, oaepHash: 'sha256' }, key)),
    ),
  );
}

/** `data` is the encrypted bytes, or the Content-ID of the attachment that has them. */
export function encryptedData(
  attributes: Record<string, string>,
  keyInfo: string,
  data: Buffer | string,
): string {
  const transforms = tag('xenc:Transforms', {}, tag('ds:Transform', { Algorithm: `${ds}base64` }));
  return tag(
    'xenc:EncryptedData',
    attributes,
    tag(
      'xenc:EncryptionMethod',
      { Algorithm: `${xenc11}aes256-gcm` },
      tag('osci128:IvLength', { 'xmlns:osci128': osci128, Value: IV_BYTES }),
    ),
    tag('ds:KeyInfo', {}, keyInfo),
    tag(
      'xenc:CipherData',
      {},
      typeof data === 'string'
        ? tag('xenc:CipherReference', { URI: `cid:${data}` }, transforms)
        : cipherValue(data),
    ),
  );
}

export interface Opener {
  keys: readonly Pick<Key, 'privateKey'>[];
  /** Called before CBC or RSA 1.5 is used; throws to forbid it. */
  onOldAlgorithm: () => void;
}

/** Bad padding gives a random key, so that it fails later like any other damage and tells an attacker nothing. */
function unwrapPkcs1(key: KeyObject, wrapped: Buffer, length: number): Buffer {
  const block = privateDecrypt({ key, padding: constants.RSA_NO_PADDING }, wrapped);
  const substitute = randomBytes(length);
  const isSound = block.readUInt16BE() === 2 && block.indexOf(0, 2) === block.length - length - 1;
  return isSound ? block.subarray(-length) : substitute;
}

function unwrap(keyInfo: Element, length: number, listed: Listed, { keys, onOldAlgorithm }: Opener): Buffer {
  const inPlain = find(keyInfo, 'ds:MgmtData');
  if (inPlain) return bytesIn(inPlain);
  for (const element of children(keyInfo, 'xenc:EncryptedKey')) {
    const reader = certificateFor(need(element, 'ds:KeyInfo'), listed);
    const key = keys.find(({ privateKey }) => reader.checkPrivateKey(privateKey))?.privateKey;
    if (!key) continue;
    const method = need(element, 'xenc:EncryptionMethod');
    const [uri, wrapped] = [
      attribute(method, 'Algorithm'),
      bytesIn(need(element, 'xenc:CipherData', 'xenc:CipherValue')),
    ];
    if (uri === `${xenc}rsa-1_5`) {
      onOldAlgorithm();
      return unwrapPkcs1(key, wrapped, length);
    }
    if (uri !== `${xenc11}rsa-oaep`) throw unknownAlgorithm(uri);
    const [oaepHash, mask] = [
      hashNamed(find(method, 'ds:DigestMethod')),
      attribute(find(method, 'xenc11:MGF'), 'Algorithm'),
    ];
    if (mask !== `${xenc11}mgf1${oaepHash}`) throw unknownAlgorithm(mask || 'mgf1sha1');
    return privateDecrypt({ key, oaepHash }, wrapped);
  }
  throw new Unreadable(
    'no-key',
    'Die Nachricht ist für ein Zertifikat verschlüsselt, zu dem wir keinen Schlüssel haben.',
  );
}

function decipherGcm(bits: string, key: Buffer, data: Buffer, ivBytes: number): Buffer {
  const decipher = createDecipheriv(`aes-${bits}-gcm` as CipherGCMTypes, key, data.subarray(0, ivBytes), {
    authTagLength: TAG_BYTES,
  });
  const plain = decipher.setAuthTag(data.subarray(-TAG_BYTES)).update(data.subarray(ivBytes, -TAG_BYTES));
  decipher.final();
  return plain;
}

/** XML Encryption fixes only the last byte of the padding. */
function decipherCbc(bits: string, key: Buffer, data: Buffer): Buffer {
  const decipher = createDecipheriv(`aes-${bits}-cbc`, key, data.subarray(0, BLOCK_BYTES)).setAutoPadding(
    false,
  );
  const plain = Buffer.concat([decipher.update(data.subarray(BLOCK_BYTES)), decipher.final()]);
  const padding = plain.at(-1) ?? 0;
  if (padding < 1 || padding > BLOCK_BYTES) throw new Error('bad padding');
  return plain.subarray(0, -padding);
}

export function decrypt(
  element: Element,
  { certificates, attachments }: { certificates: Listed; attachments: Multipart['attachments'] },
  opener: Opener,
): Buffer {
  const method = need(element, 'xenc:EncryptionMethod');
  const uri = attribute(method, 'Algorithm');
  const bits = ['128', '192', '256'].find((size) =>
    [`${xenc11}aes${size}-gcm`, `${xenc}aes${size}-cbc`].includes(uri),
  );
  if (!bits) throw unknownAlgorithm(uri);
  if (uri.endsWith('cbc')) opener.onOldAlgorithm();
  const reference = find(element, 'xenc:CipherData', 'xenc:CipherReference');
  const data = reference
    ? attachmentAt(attachments, attribute(reference, 'URI'))[1]
    : bytesIn(need(element, 'xenc:CipherData', 'xenc:CipherValue'));
  try {
    const key = unwrap(need(element, 'ds:KeyInfo'), Number(bits) / 8, certificates, opener);
    if (uri.endsWith('cbc')) return decipherCbc(bits, key, data);
    return decipherGcm(
      bits,
      key,
      data,
      Number(attribute(find(method, 'osci128:IvLength'), 'Value') || BLOCK_BYTES),
    );
  } catch (error) {
    if (error instanceof Unreadable) throw error;
    throw new Unreadable(
      'undecryptable',
      'Die Nachricht lässt sich nicht entschlüsseln; sie wurde unterwegs verändert oder beschädigt.',
    );
  }
}
