import { useState, type ReactNode } from 'react';

/** Its content is made only once it is opened, so it may be large or fetch something. */
export function Disclosure({ summary, children }: { summary: string; children: () => ReactNode }) {
  const [open, setOpen] = useState(false);
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{summary}</summary>
      {open && <div className="stack">{children()}</div>}
    </details>
  );
}
