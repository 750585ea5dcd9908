"""Listed products, their series and the prices of those."""
