/** The SOAP envelope of an order or a response, with its transport signature and transport encryption. */
import type { X509Certificate } from 'node:crypto';
import type { Signer } from '../transport.js';
import { certificateIn, idOf, x509Data, type Listed } from './certificates.js';
import { decrypt, encrypt, encryptedData, encryptedKey, type Opener } from './encryption.js';
import { readMultipart, writeMultipart, type Multipart } from './mime.js';
import { check, coveredBy, signatureOver, type Verdict } from './signature.js';
import { malformed } from './unreadable.js';
import {
  attribute,
  children,
  DECLARATIONS,
  elementsIn,
  find,
  is,
  NAMESPACES,
  need,
  parse,
  tag,
  textIn,
  textTag,
  type Element,
  type Name,
} from './xml.js';

export interface Control {
  conversationId?: string;
  sequenceNumber?: number;
  response?: string;
  challenge?: string;
}

export function header(
  name: string,
  attributes: Record<string, string | number | undefined>,
  ...content: (string | undefined)[]
): string {
  const actor = name.endsWith('Certificates')
    ? 'http://www.w3.org/2001/12/soap-envelope/actor/none'
    : 'http://schemas.xmlsoap.org/soap/actor/next';
  return tag(
    `osci:${name}`,
    { Id: name.toLowerCase(), ...attributes, 'soap:actor': actor, 'soap:mustUnderstand': 1 },
    ...content,
  );
}

export interface Draft {
  /** Such as `StoreDelivery` or `ResponseToStoreDelivery`. */
  type: string;
  control: Control;
  /** Those after the control block, the signature and the desired languages. */
  headers?: string[];
  body?: string;
  attachments?: Multipart['attachments'];
}

export function wrap(
  type: string | undefined,
  content: string,
  attachments: Multipart['attachments'] = new Map(),
): Buffer {
  const { soap, ds, xenc } = NAMESPACES;
  // Receivers compare this text as a whole.
  const location = type && `${soap} soap${type}.xsd ${ds} oscisig.xsd ${xenc} oscienc.xsd`;
  const envelope = tag('soap:Envelope', { ...DECLARATIONS, 'xsi:schemaLocation': location }, content);
  return writeMultipart({
    envelope: Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>\n${envelope}`),
    attachments,
  });
}

/** The headers must list the signer's certificate: an order's as the Originator's, a response's as the Intermediary's. */
export function writeEnvelope(
  { type, control, headers = [], body, attachments }: Draft,
  signer?: Signer,
): Buffer {
  const isResponse = type.startsWith('ResponseTo');
  const first = header(
    'ControlBlock',
    { ConversationId: control.conversationId, SequenceNumber: control.sequenceNumber },
    textTag('osci:Response', control.response),
    textTag('osci:Challenge', control.challenge),
  );
  const rest = [isResponse ? '' : header('DesiredLanguages', { LanguagesList: 'de' }), ...headers].join('');
  const last = tag('soap:Body', { Id: 'body' }, body);
  const [name, role] = isResponse ? ['SupplierSignature', 'Intermediary'] : ['ClientSignature', 'Originator'];
  const signature =
    signer &&
    header(
      name,
      {},
      signatureOver(
        coveredBy(elementsIn(first + rest + last), attachments ?? []),
        signer,
        idOf(`SignatureCertificate${role}`),
      ),
    );
  return wrap(type, tag('soap:Header', {}, first, signature, rest) + last, attachments);
}

export function encryptEnvelope(bytes: Buffer, receiver: X509Certificate): Buffer {
  const { key, encrypted } = encrypt(bytes);
  const data = encryptedData(
    { MimeType: 'Multipart/Related' },
    encryptedKey(key, receiver, x509Data(receiver)),
    'osci_enc',
  );
  return wrap('MessageEncrypted', tag('soap:Body', {}, data), new Map([['osci_enc', encrypted]]));
}

export interface Envelope {
  /** `MessageFault` for a SOAP fault. */
  type: string;
  encrypted: boolean;
  /** Without the transport encryption. */
  bytes: Buffer;
  headers: Element | undefined;
  body: Element;
  attachments: Multipart['attachments'];
  certificates: Listed;
  control: Control;
  /** None if there is no transport signature. */
  signature: Verdict | undefined;
}

const MOST_CERTIFICATES = 100;

function certificatesIn(headers: Element | undefined): Listed {
  const entries = [
    find(headers, 'osci:IntermediaryCertificates'),
    find(headers, 'osci:NonIntermediaryCertificates'),
  ].flatMap((list) => children(list));
  if (entries.length > MOST_CERTIFICATES) throw malformed('Sie nennt zu viele Zertifikate.');
  return new Map(
    entries.map((entry) => [
      attribute(entry, 'Id'),
      { role: entry.localName ?? '', certificate: certificateIn(entry) },
    ]),
  );
}

function controlIn(block: Element | undefined): Control {
  const number = block?.getAttribute('SequenceNumber') ?? undefined;
  return {
    conversationId: block?.getAttribute('ConversationId') ?? undefined,
    sequenceNumber: number === undefined ? undefined : Number(number),
    response: textIn(find(block, 'osci:Response')),
    challenge: textIn(find(block, 'osci:Challenge')),
  };
}

function readPlain(bytes: Buffer, encrypted: boolean): Envelope {
  const { envelope, attachments } = readMultipart(bytes);
  const root = parse(envelope);
  if (!is(root, 'soap:Envelope')) throw malformed('Sie hat keinen SOAP-Umschlag.');
  const [headers, body] = [find(root, 'soap:Header'), need(root, 'soap:Body')];
  const named = /\ssoap(\w+)\.xsd\s/.exec(root.getAttributeNS(NAMESPACES.xsi, 'schemaLocation') ?? '')?.[1];
  const type = find(body, 'soap:Fault') ? 'MessageFault' : named;
  if (!type) throw malformed('Ihr Umschlag nennt keinen Nachrichtentyp.');

  const certificates = certificatesIn(headers);
  const holder = find(headers, 'osci:ClientSignature') ?? find(headers, 'osci:SupplierSignature');
  const covered = coveredBy([...children(headers).filter((one) => one !== holder), body], attachments);
  return {
    ...{ type, encrypted, bytes, headers, body, attachments, certificates },
    control: controlIn(find(headers, 'osci:ControlBlock')),
    signature: holder && check(need(holder, 'ds:Signature'), covered, certificates),
  };
}

/** Whether a signature is there, and whose it must be, is for the caller to judge. */
export function readEnvelope(bytes: Buffer, opener: Opener): Envelope {
  const outer = readPlain(bytes, false);
  if (outer.type !== 'MessageEncrypted') return outer;
  return readPlain(decrypt(need(outer.body, 'xenc:EncryptedData'), outer, opener), true);
}

/** The element of the order or response itself, which is a header for some types and in the body for others. */
export function mainElement({ type, headers, body }: Envelope): Element {
  const name: Name = `osci:${type.charAt(0).toLowerCase()}${type.slice(1)}`;
  return find(headers, name) ?? need(body, name);
}
