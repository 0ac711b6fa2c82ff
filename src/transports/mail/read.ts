import PostalMime from 'postal-mime';
import { cleanText, shorten } from '../../standard/text.js';

/** What a mail program adds by itself. */
const DECORATION = /^image\/|^text\/(?:html|vcard)|signature$/;

export interface Mail {
  /** In lower case. Anyone can write any address here. */
  from: string;
  subject: string;
  attachments: { name: string; bytes: Buffer }[];
  /** For a report that an e-mail could not be delivered: the `nachrichtenID` that it quotes, or an empty text. */
  bounceOf: string | undefined;
}

/** The parser's time and memory go by lines, and those of an attachment are long. */
function hasTooManyLines(bytes: Buffer): boolean {
  let left = 50_000 + bytes.length / 40;
  for (let at = bytes.indexOf(10); at >= 0 && left >= 0; at = bytes.indexOf(10, at + 1)) left--;
  return left < 0;
}

/** None if it cannot be parsed. */
export async function readMail(bytes: Buffer): Promise<Mail | undefined> {
  if (hasTooManyLines(bytes)) return undefined;
  const mail = await PostalMime.parse(bytes, { forceRfc822Attachments: true }).catch(() => undefined);
  if (!mail) return undefined;
  const isReport = mail.headers.some(
    ({ key, value }) => key === 'content-type' && /report-type="?delivery-status/i.test(value),
  );
  return {
    from: shorten(cleanText(mail.from?.address ?? ''), 254).toLowerCase(),
    subject: shorten(cleanText(mail.subject ?? ''), 120),
    attachments: mail.attachments
      .filter(({ mimeType }) => !DECORATION.test(mimeType))
      .map(({ filename, content }) => ({
        name: shorten(cleanText(filename ?? ''), 120),
        bytes: Buffer.from(content as ArrayBuffer),
      })),
    bounceOf: isReport
      ? (/<xkat\.([\da-f-]{36})\./.exec(bytes.toString('latin1', 0, 100_000))?.[1] ?? '')
      : undefined,
  };
}
