/** Leaflet takes a string for HTML. Everything that it is given here is a node, in which text stays text. */

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<
    Pick<HTMLAnchorElement & HTMLImageElement, 'className' | 'href' | 'src' | 'alt' | 'onclick'>
  >,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const textNode = (text: string): HTMLElement => element('span', {}, text);
