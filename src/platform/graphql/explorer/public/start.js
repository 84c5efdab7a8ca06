/* global document, location, GraphiQL, React, ReactDOM */

const defaultQuery = `# Ctrl-Enter runs this query, on a flight
# from the synthetic demo data.
#
# To act as a user, add under Headers:
# { "Authorization": "Bearer <token>" }

query FareHistory {
  flights(
    airportDeparture: BOS
    airportArrival: LAX
    departsAt: "2019-02-01T11:30:00Z"
  ) {
    recordedAt
    totalPrice
  }
}
`;

const fetcher = GraphiQL.createFetcher({ url: location.pathname, enableIncrementalDelivery: false });

ReactDOM.createRoot(document.getElementById('explorer')).render(
  React.createElement(GraphiQL, { fetcher, defaultQuery }),
);
