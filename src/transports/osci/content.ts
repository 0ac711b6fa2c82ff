/** The content of a delivery: signed by its author, and encrypted for its reader. E-mail and files use it too. */
import type { X509Certificate } from 'node:crypto';
import type { Seal } from '../transport.js';
import { messageIdTag } from './cards.js';
import { entriesFor, idOf } from './certificates.js';
import { decrypt, encrypt, encryptedData, encryptedKey, type Opener } from './encryption.js';
import { header, type Draft, type Envelope } from './envelope.js';
import { attachmentAt } from './mime.js';
import { check, coveredBy, signatureOver, type Verdict } from './signature.js';
import { malformed } from './unreadable.js';
import {
  attribute,
  bytesIn,
  children,
  DECLARATIONS,
  elementsIn,
  find,
  is,
  NAMESPACES,
  parse,
  tag,
  textTag,
  type Element,
} from './xml.js';

const ATTACHMENT = 'nachricht.xml';

/** Says nothing of the content, since the intermediary reads it. */
const SUBJECT = 'XKatastrophenhilfe';

/** `replyTo` is our own certificate for encryption, which an order inside a dialogue must not repeat. */
export const originatorEntries = (
  signer: X509Certificate,
  replyTo?: X509Certificate,
  addressee?: X509Certificate,
): string =>
  header(
    'NonIntermediaryCertificates',
    {},
    entriesFor({
      ...(replyTo && { CipherCertificateOriginator: replyTo }),
      ...(addressee && { CipherCertificateAddressee: addressee }),
      SignatureCertificateOriginator: signer,
    }),
  );

/** A storeDelivery, but for its control block. The payload goes as an attachment, which needs no base64. */
export function deliveryOf(
  payload: Buffer,
  { signer, own, reader }: Seal,
  messageId: string,
): Omit<Draft, 'control'> {
  const attachment = encrypt(payload);
  const content = tag('osci:Content', { Id: 'content', href: `cid:${ATTACHMENT}` });
  const container = encrypt(
    Buffer.from(
      tag(
        'osci:ContentContainer',
        { ...DECLARATIONS, Id: 'contentcontainer' },
        signatureOver(
          coveredBy(elementsIn(content), [[ATTACHMENT, payload]]),
          signer,
          idOf('SignatureCertificateOriginator'),
        ),
        content,
        encryptedData(
          { Id: `Attachment${ATTACHMENT}`, MimeType: 'text/xml' },
          textTag('ds:MgmtData', attachment.key.toString('base64')) ?? '',
          ATTACHMENT,
        ),
      ),
    ),
  );
  const pointer = tag('ds:RetrievalMethod', {
    Type: `${NAMESPACES.ds}X509Data`,
    URI: `#${idOf('CipherCertificateAddressee')}`,
  });
  return {
    type: 'StoreDelivery',
    headers: [
      ...['creation', 'reception'].map((Service) =>
        header('QualityOfTimestamp', { Id: `qualityoftimestamp_${Service}`, Quality: 'plain', Service }),
      ),
      header('storeDelivery', {}, messageIdTag(messageId), textTag('osci:Subject', SUBJECT)),
      originatorEntries(signer.certificate, own.certificate, reader),
    ],
    body: tag(
      'osci:ContentPackage',
      {},
      encryptedData(
        { Id: 'encrypteddata', MimeType: 'text/xml' },
        encryptedKey(container.key, reader, pointer),
        container.encrypted,
      ),
    ),
    attachments: new Map([[ATTACHMENT, attachment.encrypted]]),
  };
}

export interface Container {
  /** `name` is the Content-ID of an attachment, as the sender chose it. */
  payloads: { name?: string; bytes: Buffer }[];
  /** Each is right only if it covers all payloads. */
  signatures: Verdict[];
  /** As it was decrypted. */
  xml: Buffer | undefined;
}

const MOST_ITEMS = 20;

function few(elements: Element[]): Element[] {
  if (elements.length > MOST_ITEMS)
    throw malformed(`Sie hat mehr als ${MOST_ITEMS} Inhalte oder Signaturen.`);
  return elements;
}

/** `used` has the attachments of the containers before it. */
function openContainer(element: Element, envelope: Envelope, opener: Opener, used: Set<string>): Container {
  const xml = is(element, 'xenc:EncryptedData') ? decrypt(element, envelope, opener) : undefined;
  const container = xml ? parse(xml) : element;
  if (!is(container, 'osci:ContentContainer')) throw malformed('Ihr Inhalt ist kein ContentContainer.');

  const keys = new Map(
    few(children(container, 'xenc:EncryptedData')).map((data) => {
      const reference = find(data, 'xenc:CipherData', 'xenc:CipherReference');
      if (!reference) throw malformed('Ihr Inhalt ist mehrfach verschachtelt.');
      return [attachmentAt(envelope.attachments, attribute(reference, 'URI'))[0], data];
    }),
  );
  const attached = new Map<string, Buffer>();
  const parts = few(children(container, 'osci:Content')).map((content) => {
    const inline = find(content, 'osci:Base64Content');
    if (inline) return { signed: inline, payload: { bytes: bytesIn(inline) } };
    if (!content.hasAttribute('href')) throw malformed('Ihr Inhalt ist leer oder mehrfach verschachtelt.');
    const [name, stored] = attachmentAt(envelope.attachments, attribute(content, 'href'));
    const key = keys.get(name);
    if (used.size === used.add(name).size) throw malformed('Sie nennt einen Anhang mehrfach.');
    const bytes = key ? decrypt(key, envelope, opener) : stored;
    attached.set(name, bytes);
    return { signed: content, payload: { name, bytes } };
  });
  const covered = coveredBy(
    parts.map(({ signed }) => signed),
    attached,
  );
  return {
    xml,
    payloads: parts.map(({ payload }) => payload),
    signatures: few(children(container, 'ds:Signature')).map((signature) =>
      check(signature, covered, envelope.certificates),
    ),
  };
}

export function openContent(envelope: Envelope, opener: Opener): Container[] {
  const used = new Set<string>();
  return few(children(find(envelope.body, 'osci:ContentPackage'))).map((element) =>
    openContainer(element, envelope, opener, used),
  );
}
