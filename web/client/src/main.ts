/*! Includes uPlot, copyright (c) 2022 Leon Sorokin, under the MIT licence; see NOTICE. */
import "uplot/dist/uPlot.min.css";
import type { ChartData } from "./data";
import type { FilmData } from "./film";
import { showForms } from "./forms";
import { showIncident } from "./incident";
import { showTrip } from "./trip";

const trip = document.getElementById("chart-data")?.textContent;
if (trip) {
  showTrip(JSON.parse(trip) as ChartData);
}
const film = document.getElementById("film-data")?.textContent;
if (film) {
  showIncident(JSON.parse(film) as FilmData);
}
showForms();
