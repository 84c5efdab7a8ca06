const [WIDTH, LABELS, BAR, GAP] = [720, 110, 20, 34];

/** An SVG of requests per second, each workload on its own scale. */
export function chartOf(ratesByWorkload) {
  const parts = [];
  let y = 0;
  for (const [workload, rates] of Object.entries(ratesByWorkload)) {
    parts.push(`<text x="12" y="${(y += GAP) - 8}" font-weight="bold">${workload}, requests a second</text>`);
    const scale = (WIDTH - LABELS - 70) / Math.max(...Object.values(rates));
    for (const [name, rate] of Object.entries(rates)) {
      const width = Math.round(rate * scale);
      parts.push(
        `<text x="12" y="${y + 13}">${name}</text>`,
        `<rect x="${LABELS}" y="${y}" width="${width}" height="${BAR - 4}" fill="${name === 'Airside' ? '#1d5fc4' : '#a3b0c0'}"/>`,
        `<text x="${LABELS + width + 6}" y="${y + 13}">${Math.round(rate).toLocaleString('en')}</text>`,
      );
      y += BAR;
    }
  }
  const size = `width="${WIDTH}" height="${y + 12}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13" fill="#17202b">
<rect ${size} fill="#fff"/>\n${parts.join('\n')}\n</svg>\n`;
}
