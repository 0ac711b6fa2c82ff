import type { Finding } from '../../standard/findings.js';

/** What is wrong with a message, by record and line. The path through the XML is for the sender's receipt. */
export function Findings({ items }: { items: readonly Finding[] }) {
  return (
    <ul className="bullets">
      {items.map(({ record, line, reason }, index) => (
        <li key={index}>
          {record && <strong>{record}: </strong>}
          {reason} {line !== null && <span className="note">Zeile {line}</span>}
        </li>
      ))}
    </ul>
  );
}
