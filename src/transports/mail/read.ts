import PostalMime from 'postal-mime';
import { cleanText, shorten } from '../../standard/text.js';

export interface Mail {
  /** In lower case. Anyone can write any address here. */
  from: string;
  subject: string;
  attachments: { name: string; bytes: Buffer }[];
  /** For a report that an e-mail could not be delivered: the `nachrichtenID` that it quotes, or an empty text. */
  bounceOf: string | undefined;
}

/** None if it cannot be parsed. */
export async function readMail(bytes: Buffer): Promise<Mail | undefined> {
  const mail = await PostalMime.parse(bytes, { forceRfc822Attachments: true }).catch(() => undefined);
  if (!mail) return undefined;
  const isReport = mail.headers.some(
    ({ key, value }) => key === 'content-type' && /report-type="?delivery-status/i.test(value),
  );
  return {
    from: shorten(cleanText(mail.from?.address ?? ''), 254).toLowerCase(),
    subject: shorten(cleanText(mail.subject ?? ''), 120),
    attachments: mail.attachments.map(({ filename, content }) => ({
      name: shorten(cleanText(filename ?? ''), 120),
      bytes: Buffer.from(content as ArrayBuffer),
    })),
    bounceOf: isReport
      ? (/<xkat\.([\da-f-]{36})\./.exec(bytes.toString('latin1', 0, 100_000))?.[1] ?? '')
      : undefined,
  };
}
