import { kinds } from '../../standard/kinds.js';
import { useCleared } from '../session/context.js';
import { Select } from './inputs.js';

const group = (facility: boolean) =>
  kinds
    .filter((kind) => kind.facility === facility && kind.path.length > 0)
    .map(({ name, label }) => [name, label] as const)
    .sort(([, a], [, b]) => a.localeCompare(b, 'de'));

export function KindSelect({
  none = 'Bitte wählen',
  ...props
}: {
  label: string;
  none?: string;
  value: string;
  onChange: (kind: string) => void;
}) {
  const facilities = useCleared('protected') ? [['Schützenswerte Einrichtung', group(true)] as const] : [];
  return (
    <Select
      {...props}
      options={[['', none]]}
      groups={[['Hilfeleistungspotenzial', group(false)], ...facilities]}
    />
  );
}

/** The kinds that this account can find, for a filter. */
export function useKindOptions(): (readonly [string, string])[] {
  const cleared = useCleared('protected');
  return kinds
    .filter(({ facility }) => cleared || !facility)
    .map(({ name, label }) => [name, label] as const);
}
