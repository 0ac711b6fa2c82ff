import { kinds } from '../../standard/kinds.js';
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
  return (
    <Select
      {...props}
      options={[['', none]]}
      groups={[
        ['Hilfeleistungspotenzial', group(false)],
        ['Schützenswerte Einrichtung', group(true)],
      ]}
    />
  );
}
