import { Link, useLocation } from 'wouter';

/** The links between the pages of one area. */
export function Subnav({
  label,
  parts,
}: {
  label: string;
  parts: readonly (readonly [href: string, text: string])[];
}) {
  const [path] = useLocation();
  return (
    <nav className="subnav" aria-label={label}>
      {parts.map(([href, text]) => (
        <Link key={href} href={href} aria-current={href === path ? 'page' : undefined}>
          {text}
        </Link>
      ))}
    </nav>
  );
}
