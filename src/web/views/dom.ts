// Markup comes only from the page's own templates, and data goes only into text and attributes.

export function find<Found extends Element = HTMLElement>(selector: string, within: ParentNode = document): Found {
  const found = within.querySelector<Found>(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return found;
}

export function stamp(template: string): HTMLElement {
  return document.importNode(find('*', find<HTMLTemplateElement>(template).content), true);
}

export function paintSwatch(within: Element, colour: string | undefined): void {
  const swatch = find('.swatch', within);
  if (colour) swatch.style.backgroundColor = colour;
  else swatch.remove();
}

export function svg(tag: string, attributes: Record<string, string | number | undefined>): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) element.setAttribute(name, `${value}`);
  return element;
}

/** The server's words, with what it puts in backticks set as code. What it quotes is a user's text, and stays. */
export function prose(text: string): (string | Element)[] {
  return text.split(/("(?:\\.|[^"\\\n])*"|`[^`\n]+`)/).map((part, at) => {
    if (at % 2 === 0 || part.startsWith('"')) return part;
    return Object.assign(document.createElement('code'), { textContent: part.slice(1, -1) });
  });
}
