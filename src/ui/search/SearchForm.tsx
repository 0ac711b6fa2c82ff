import { useState } from 'react';
import { Button } from '../components/basics.js';
import { Form, TextInput } from '../components/inputs.js';
import { CapabilityPicker } from './CapabilityPicker.js';
import { MORE, MoreConditions } from './MoreConditions.js';
import { NO_PLACE, type Changes } from './parameters.js';

/** Starts from the search in the address, and changes that when submitted. */
export function SearchForm({
  initial,
  onSearch,
}: {
  initial: Changes;
  onSearch: (changes: Changes) => void;
}) {
  const [values, setValues] = useState(initial);
  const [typed, setTyped] = useState('');
  const set = (changes: Changes) => setValues({ ...values, ...changes });
  const chosen = [values.capability ?? []].flat();
  const placeText = values.place ?? (values.lat ? `${String(values.lat)} ${String(values.lon)}` : '');
  return (
    <Form onSubmit={() => onSearch({ ...values, capability: [...chosen, typed.trim()] })}>
      <div className="search-line" role="search">
        <CapabilityPicker
          {...{ chosen, typed }}
          onType={setTyped}
          onChange={(capability) => {
            setTyped('');
            set({ capability });
          }}
        />
        <TextInput
          label="Einsatzort"
          placeholder={values.polygon ? 'Gebiet auf der Karte' : 'Ort, PLZ, UTMREF, Koordinaten'}
          value={String(placeText)}
          onChange={(place) => set({ ...NO_PLACE, place })}
        />
        <TextInput
          label="Umkreis (km)"
          inputMode="decimal"
          placeholder="überall"
          value={String(values.radiusKm ?? '')}
          onChange={(radiusKm) => set({ radiusKm })}
        />
        <Button type="submit" weight="primary">
          Suchen
        </Button>
      </div>
      <details open={MORE.some((name) => initial[name])}>
        <summary>Weitere Bedingungen</summary>
        <MoreConditions values={values} set={set} />
      </details>
    </Form>
  );
}
