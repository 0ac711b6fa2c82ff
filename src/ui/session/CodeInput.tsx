import type { ComponentProps } from 'react';
import { TextInput } from '../components/inputs.js';

export function CodeInput(props: Omit<ComponentProps<typeof TextInput>, 'label'>) {
  return (
    <TextInput
      label="Code"
      hint="Die sechs Ziffern aus Ihrer App, oder einer Ihrer Notfallcodes."
      autoComplete="one-time-code"
      spellCheck={false}
      required
      {...props}
    />
  );
}
