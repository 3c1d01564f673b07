// What the charts share. The palette is Okabe and Ito's, as in the report.

export const COLOURS = { measured: "#0072b2", estimated: "#b87400", band: "#e69f0055", suspect: "#a8438a", unusable: "#c62828", fault: "#3d2b56", missing: "#9aa3ab" };

/** Plotly reads a few tags in its labels, so names from the archive go through this. */
export const asText = (name) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("%", "&#37;");

export const axis = (more) => ({ gridcolor: "#eceff2", zeroline: false, fixedrange: true, tickangle: 0, ...more });

/** Draws, and sets what the chart's events do in place of what they did before. */
export async function plot(element, traces, layout, events, settings) {
  const font = { family: "system-ui, sans-serif", size: 12, color: "#1d2730" };
  const legend = { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal", itemdoubleclick: false };
  await Plotly.react(element, traces, { font, legend, hovermode: "closest", ...layout },
    { displayModeBar: false, responsive: true, showTips: false, doubleClick: false, ...settings });
  for (const [name, handler] of Object.entries(events)) {
    element.removeAllListeners(`plotly_${name}`);
    element.on(`plotly_${name}`, handler);
  }
}
