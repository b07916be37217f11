// A page that loads the built module.js as Grafana does. The Go tests drive it through window.host.
import * as data from "@grafana/data";
import * as runtime from "@grafana/runtime";
import * as ui from "@grafana/ui";
import * as react from "react";
import { createRoot } from "react-dom/client";
import * as jsx from "react/jsx-runtime";

import { type Dashboard, rowsOf, sceneOf } from "./dashboard";
import { provideServices } from "./services";

/** The libraries that Grafana hands to a plugin. */
const supplied: Record<string, unknown> = {
  "@grafana/data": data,
  "@grafana/runtime": runtime,
  "@grafana/ui": ui,
  react,
  "react/jsx-runtime": jsx,
};

/** Draws the plugin's two editors, and sets window.host. host.saved has what the editors have saved so far. */
function start(plugin: data.DataSourcePlugin<data.DataSourceApi>) {
  const settings = {
    uid: "drawbar",
    name: "drawbar",
    type: "drawbar-trips-datasource",
    meta: {},
    jsonData: {},
  } as data.DataSourceInstanceSettings;
  const datasource = new plugin.DataSourceClass(settings);
  let scene = sceneOf([], {});
  provideServices(settings, datasource, () => scene);

  const host = {
    datasource,
    saved: { options: {}, query: {}, runs: 0 },
    open(dashboard: Dashboard, chosen: Record<string, string | string[]>) {
      scene = sceneOf(dashboard.templating.list, chosen);
      return rowsOf(dashboard, scene, datasource);
    },
  };

  function Editors() {
    const { ConfigEditor, QueryEditor } = plugin.components;
    const firstOptions = { jsonData: {}, secureJsonFields: { password: true } } as unknown as data.DataSourceSettings;
    const firstQuery = { refId: "A", ...datasource.getDefaultQuery?.(data.CoreApp.PanelEditor) };
    const [options, setOptions] = react.useState(firstOptions);
    const [query, setQuery] = react.useState(firstQuery);
    react.useEffect(() => {
      Object.assign(host.saved, { options, query });
    });
    return (
      <data.ThemeContext.Provider value={data.createTheme({ colors: { mode: "light" } })}>
        <ui.PortalContainer />
        {QueryEditor && (
          <QueryEditor datasource={datasource} query={query} onChange={setQuery} onRunQuery={() => host.saved.runs++} />
        )}
        {ConfigEditor && <ConfigEditor options={options} onOptionsChange={setOptions} />}
      </data.ThemeContext.Provider>
    );
  }
  createRoot(document.body.appendChild(document.createElement("main"))).render(<Editors />);
  Object.assign(window, { host });
}

// module.js is an AMD module: it calls define with the names of the libraries that it needs.
Object.assign(window, {
  define(names: string[], factory: (...modules: unknown[]) => { plugin: data.DataSourcePlugin<data.DataSourceApi> }) {
    start(factory(...names.map((name) => supplied[name])).plugin);
  },
});
